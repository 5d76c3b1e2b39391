"""Downloading reports from SEMO's service. No other package uses the network."""
