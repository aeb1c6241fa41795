"""What the menus, keys and toolbar do: one file for each menu."""
