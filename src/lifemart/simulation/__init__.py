"""Simulated data folders, kept with the rates that they were drawn from."""
