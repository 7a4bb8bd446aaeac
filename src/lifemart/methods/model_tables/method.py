"""How the model life tables declare themselves."""

from lifemart.methods.declaration import Method

LOGQUAD = Method(
    "logquad",
    needs="indicators",
    settings=("interval", "logquad_fit", "logquad_form", "refit"),
    is_default=True,
)
CLARK_SHARROW = Method(
    "clark_sharrow",
    needs="indicators",
    settings=("interval", "refit", "seed"),
    is_default=True,
    caps_qx=True,
)
MODIFIED_LOGIT = Method("modified_logit", needs="indicators", settings=("interval", "refit"))
