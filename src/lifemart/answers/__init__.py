"""Regions, periods, measures and contrasts, from the life tables and their draws."""
