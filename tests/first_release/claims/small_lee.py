"""The theorem for the extended Lee protocol, in a setting that is searched in seconds."""

from dataclasses import replace

from feint.attacks.claims import catalogue, lee

SETTING = replace(lee.setting(True, ["a", "b"], 2), lateness=0, corrupt=(), dishonest_voters=0)
CLAIMS = [replace(catalogue.CLAIMS["lee-extended/theorem"], name="small-lee", settings=(SETTING,))]
