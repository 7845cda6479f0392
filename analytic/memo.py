"""Work that is done once for each model structure."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


def once(function: Function) -> Function:
    """Keep a function's results on its first argument, so that they go when that object goes."""

    @wraps(function)
    def remembered(owner: Any, *arguments: Any) -> Any:
        memo, key = vars(owner).setdefault("_memo", {}), (function, arguments)
        if (found := memo.get(key, memo)) is memo:
            found = memo[key] = function(owner, *arguments)
        return found

    return cast(Function, remembered)
