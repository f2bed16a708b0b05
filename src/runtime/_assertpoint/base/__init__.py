"""The basics that every other package uses."""
