"""The web page and the API's documentation. Their links are relative, to work under any prefix."""

import json
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.openapi.docs import get_swagger_ui_html
from starlette.responses import FileResponse, JSONResponse
from starlette.staticfiles import StaticFiles

from fuzzlife.drawing import messages, words
from service.http.conventions import prefix_of

_FOLDER = Path(__file__).parent.parent / "web"
# Even if some user's text did reach the page as markup, it could run and load nothing.
_POLICY = "default-src 'self'; img-src 'self' blob:; base-uri 'none'; frame-ancestors 'none'"


class _RevalidatedFiles(StaticFiles):
    """Left to itself, a browser would go on running the scripts of the release before."""

    def file_response(self, *arguments: Any, **options: Any) -> Response:
        response = super().file_response(*arguments, **options)
        response.headers["Cache-Control"] = "no-cache"
        return response


router = APIRouter(include_in_schema=False)
files = _RevalidatedFiles(directory=_FOLDER)
docs_files = _RevalidatedFiles(packages=[("fastapi_offline", "static")])


@router.get("/")
async def page() -> Response:
    headers = {"Content-Security-Policy": _POLICY, "Cache-Control": "no-cache"}
    return FileResponse(_FOLDER / "index.html", headers=headers)


@router.get("/web/messages.js")
async def wording() -> Response:
    """The rules by which a report puts messages in plain words, so that the page agrees with it."""
    rules = {
        "phrases": messages.PHRASES,
        "terms": messages.TERMS,
        "name": messages.NAME,
        "readings": words.READINGS,
    }
    module = f"export default {json.dumps(rules)};\n"
    return Response(module, headers={"Cache-Control": "no-cache"}, media_type="text/javascript")


@router.get("/docs")
async def docs() -> Response:
    return get_swagger_ui_html(
        openapi_url="openapi.json",
        title="fuzzlife",
        swagger_js_url="docs-assets/swagger-ui-bundle.js",
        swagger_css_url="docs-assets/swagger-ui.css",
        swagger_favicon_url="web/icon.svg",
        swagger_ui_parameters={"validatorUrl": None},
    )


@router.get("/openapi.json")
async def specification(request: Request) -> Response:
    prefix = prefix_of(request.scope)
    return JSONResponse(request.app.openapi() | ({"servers": [{"url": prefix}]} if prefix else {}))
