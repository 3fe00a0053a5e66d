"""The Solara page. Importing it sets up Solara's server to suit."""

import os
import warnings

from solara.server import settings

settings.telemetry.mixpanel_enable = False
settings.main.mode = "production"  # in development mode the page reports to Solara's site
if "SOLARA_KERNEL_CULL_TIMEOUT" not in os.environ:
    settings.kernel.cull_timeout = "10m"  # for visitors who vanish without closing their tab

# Solara's remarks on Mesa's own components, and on embedding over http: users can act on neither.
warnings.filterwarnings("ignore", r".*mesa.visualization.*`use_state` found despite early return")
warnings.filterwarnings("ignore", "Cookies with samesite=none require https")
