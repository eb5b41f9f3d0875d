"""A throwaway venue for any project's tests. Installing Kaisho makes the fixtures in `plugin` available."""
