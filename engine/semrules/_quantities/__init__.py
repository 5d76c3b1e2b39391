"""From profiles to quantities: areas, accepted volumes by band, and the check that they agree."""
