"""The methods that solve one zone. `registry` lists them and says what each supports."""
