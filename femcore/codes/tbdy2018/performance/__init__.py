"""The assessment of a new building by its deformations: chapter 5, and the nonlinear stages of chapter 13."""
