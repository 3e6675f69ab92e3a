"""From a YAML file to a validated `Config`: text → tree → merged tree → schema."""
