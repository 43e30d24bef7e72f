"""``python -m kusabi``"""

from .standalone.command import main

raise SystemExit(main())
