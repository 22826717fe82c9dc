"""Steady and periodic conduction in 2D and 3D. Knows shapes and materials, not buildings."""
