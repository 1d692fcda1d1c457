from pdlib.custom.proof import Constant
