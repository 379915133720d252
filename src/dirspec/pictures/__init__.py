"""Pictures of an order or a partition, for the command and for studies."""
