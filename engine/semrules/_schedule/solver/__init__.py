"""The unit commitment and economic dispatch as programs for HiGHS. docs/schedule-model.md has the formulation."""
