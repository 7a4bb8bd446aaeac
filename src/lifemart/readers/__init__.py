"""Decoding of input files into rows of text. Casting and cleaning them is left to SQL."""
