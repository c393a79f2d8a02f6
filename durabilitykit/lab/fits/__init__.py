"""Fits of the models to measurements, one file for each kind of measurement."""
