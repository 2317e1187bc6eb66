#!/usr/bin/env python3
"""Mows the planner's plan with Nav2's controller server. docs/nav2.md describes its interface."""

import sys

if __name__ == "__main__":
    try:
        from lmp_nav2.server import main
    except ModuleNotFoundError as missing:
        sys.exit(f"nav2_driver cannot start: {missing}. Install Nav2, and source ROS and this workspace.")
    sys.exit(main())
