"""Projection studies that are written from something else: a Spectrum file, or a survey study."""
