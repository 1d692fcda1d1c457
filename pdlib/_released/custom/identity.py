from pdlib._released.identities import released_identity
from pdlib.custom.order import USUAL
