"""The service that hands routes to picker stations, first come first served."""
