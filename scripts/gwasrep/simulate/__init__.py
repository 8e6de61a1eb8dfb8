"""The papers' scenarios, calibration at a user's overlap, and the demo's data."""
