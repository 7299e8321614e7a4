"""The OpenAPI description. It takes seconds to make and to write as YAML, needs no sign-in, and is the same for all."""

from functools import cache
from typing import Any

from drf_spectacular import renderers
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularAPIView


@cache
def description() -> Any:
    return SchemaGenerator().get_schema(None, public=True)


@cache
def _as_yaml() -> Any:
    return renderers.OpenApiYamlRenderer().render(description())


class _MadeOnce(SchemaGenerator):
    def get_schema(self, request: Any = None, public: bool = False) -> Any:
        return description()


class _Yaml(renderers.OpenApiYamlRenderer):
    def render(self, data: Any, accepted_media_type: Any = None, renderer_context: Any = None) -> Any:
        return _as_yaml() if "paths" in data else super().render(data)  # such as a refusal


class _PlainYaml(_Yaml):
    media_type = renderers.OpenApiYamlRenderer2.media_type


class Description(SpectacularAPIView):
    generator_class = _MadeOnce
    renderer_classes = [_Yaml, _PlainYaml, renderers.OpenApiJsonRenderer, renderers.OpenApiJsonRenderer2]
