"""Linear and nonlinear solvers on vectors and operators. Knows no soil."""
