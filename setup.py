"""Install the top-level folders as the one package `feint`."""

from setuptools import find_packages, setup

FOLDERS = {"feint": "app"} | {
    f"feint.{name}": name for name in ("crypto", "symbolic", "sim", "protocols", "attacks")
}

EXAMPLES = "feint._examples"

setup(
    package_dir=FOLDERS | {EXAMPLES: "examples"},
    packages=[
        *FOLDERS,
        EXAMPLES,
        f"{EXAMPLES}.gallery",
        *(f"{top}.{sub}" for top, folder in FOLDERS.items() for sub in find_packages(folder)),
    ],
    package_data={"": ["py.typed", "*.lark", "*.html", "*.css", "*.js"], EXAMPLES: ["*.*"]},
)
