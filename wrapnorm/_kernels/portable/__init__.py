"""The primitives over an array namespace, file for file with the C.

They serve NumPy without a compiler, torch and JAX. All are plain differentiable
operations, except `log_arc` and `quantile`, which only NumPy needs. Three rules keep
automatic derivatives right:

- A branch that is computed and then dropped gets safe input: its inf or nan would
  poison the gradient.
- Offsets stay signed. `abs` would put a kink at the mode.
- `clip` acts only where the slope no longer matters, since JAX halves it at a tie.
"""
