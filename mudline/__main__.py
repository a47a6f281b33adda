from mudline.cli import main

raise SystemExit(main())
