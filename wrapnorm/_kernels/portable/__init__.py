"""The primitives without a compiler."""
