"""The pages of the Why tab. Each is a `Page`, whose component is in frontend/src/workspace/why."""
