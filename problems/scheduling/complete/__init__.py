"""The complete model: windows that propagation narrows, and decisions that settle conflicts."""
