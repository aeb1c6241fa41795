"""What the menus, keys and toolbar do. `build` makes a menu, and `add_to` a part of one."""
