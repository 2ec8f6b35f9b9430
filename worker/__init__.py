"""The streaming worker: waves in, routes out."""
