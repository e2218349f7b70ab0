"""Pictures of regulators and of their targets."""
