"""Two sites on three real brokers, under random faults. Then every unit and pick is accounted for."""
