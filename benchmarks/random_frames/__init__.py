"""Seeded random frames, analysed by femcore and by OpenSees."""
