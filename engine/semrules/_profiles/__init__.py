"""From a unit's instructions to its profiles: the Uninstructed Imbalance profile, and one for each acceptance."""
