"""What the reports say of a life table's shares."""

from maples.analyses.everyone import ALL as ALL
from maples.multistate.indicators import LEVELS as LEVELS
from maples.multistate.indicators import PROGRESSIONS as PROGRESSIONS
from maples.multistate.indicators import SHARES as SHARES
from maples.multistate.indicators import TRANSITIONS as TRANSITIONS
from maples.multistate.states import BIRTH_TRANSITIONS as BIRTH_TRANSITIONS
from maples.multistate.states import FIRST_UNION as FIRST_UNION
from maples.multistate.states import LATER_BIRTHS as LATER_BIRTHS

ANY_UNION = "In this survey, marriage means marriage or cohabitation, whichever came first."
UNION_FROM_BIRTH = "First unions have one rate for all who never had one, whether or not they have left home."
