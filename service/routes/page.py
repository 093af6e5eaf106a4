"""The web page, which is static and uses only the public API."""

from pathlib import Path

from fastapi import APIRouter, Response
from starlette.responses import FileResponse
from starlette.staticfiles import StaticFiles

_FOLDER = Path(__file__).parent.parent / "web"
# Even if some user's text did reach the page as markup, it could run and load nothing.
_POLICY = "default-src 'self'; img-src 'self' blob:; base-uri 'none'; frame-ancestors 'none'"

router = APIRouter(include_in_schema=False)
files = StaticFiles(directory=_FOLDER)


@router.get("/")
async def page() -> Response:
    headers = {"Content-Security-Policy": _POLICY, "Cache-Control": "no-cache"}
    return FileResponse(_FOLDER / "index.html", headers=headers)
