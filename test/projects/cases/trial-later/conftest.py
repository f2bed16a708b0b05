# Only if trial is imported this early does pytest take its `todo`.
import twisted.trial.unittest  # noqa: F401
