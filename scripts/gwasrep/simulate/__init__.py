"""Designs and studies with a known truth: for the papers, the overlap study, the calibration and the demo."""
