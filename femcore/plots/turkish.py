"""The figures' words in Turkish, as the regulations use them."""

TURKISH: dict[str, str] = {"mode {number}": "mod {number}"}
