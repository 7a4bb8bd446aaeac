"""dbt's parse of the packaged project and its compiled models, kept from one build to the next.

Neither depends on the settings or the data. Making them is half the time of a small build.
"""

import os
import pickle
import re
import sys
from importlib.metadata import version
from pathlib import Path
from typing import Any

from dbt.cli.main import dbtRunner
from dbt.task import run
from dbt_common.dataclass_schema import dbtClassMixin

from lifemart.support.cache import cache_folder
from lifemart.support.project import read_files

#: What makes a template come out differently from one build to the next.
_OF_THE_MOMENT = re.compile(
    r"\b(invocation_\w+|run_started_at|target|flags|execute|run_query|adapter|(env_)?var)\b"
)
_JINJA = re.compile(r"\{[{%].*?[%}]\}", re.DOTALL)


class Kept:
    def __init__(self, project: Path, arguments: list[str]) -> None:
        files = read_files(project)
        packages = map(version, ("dbt-core", "dbt-duckdb", "dbt-adapters", "dbt-common"))
        names = map(str.encode, [str(project), sys.version, *packages, *files])
        self._folder = cache_folder("dbt", [*names, *files.values()])
        self._keep_schemas()
        schemas = len(self._schemas)
        #: None if the project cannot be parsed. dbt then says why.
        self.manifest = self._read("manifest") or self._parse(arguments)
        #: The statement that builds each model, if it is the same in every build.
        self.statements: dict[str, str] = self._read("statements") or {}
        self._known = len(self.statements), schemas

    def use_in_dbt(self) -> None:
        """dbt still orders, logs and tests the models, but renders only those that are not kept."""
        run.ModelRunner = type("KeptRunner", (_Runner,), {"statements": self.statements})

    def save(self) -> None:
        if len(self.statements) > self._known[0]:
            self._write("statements", self.statements)
        if len(self._schemas) > self._known[1]:
            self._write("schemas", self._schemas)

    def _keep_schemas(self) -> None:
        """The JSON schemas of dbt's own classes, by which it validates the project and profile."""
        self._schemas: dict[str, Any] = self._read("schemas") or {}
        make = dbtClassMixin.json_schema.__func__

        def json_schema(kind: type) -> Any:
            if (name := f"{kind.__module__}.{kind.__qualname__}") not in self._schemas:
                self._schemas[name] = make(kind)
            return self._schemas[name]

        dbtClassMixin.json_schema = classmethod(json_schema)

    def _parse(self, arguments: list[str]) -> Any:
        places = ("--project-dir=", "--profiles-dir=", "--target-path=", "--log-path=")
        quietly = ["parse", "--log-level=none", "--no-partial-parse", "--no-write-json"]
        parsed = dbtRunner().invoke(quietly + [a for a in arguments if a.startswith(places)]).result
        if parsed:
            self._write("manifest", parsed)
        return parsed

    def _read(self, name: str) -> Any:
        try:
            return pickle.loads((self._folder / name).read_bytes())
        except Exception:  # absent, or damaged in any of the ways that pickle has
            return None

    def _write(self, name: str, value: Any) -> None:
        draft = self._folder / f"{name}.{os.getpid()}"
        draft.write_bytes(pickle.dumps(value))
        draft.replace(self._folder / name)


class _Runner(run.ModelRunner):
    statements: dict[str, str]

    def compile(self, manifest: Any) -> Any:
        return self.node if self.node.unique_id in self.statements else super().compile(manifest)

    def execute(self, model: Any, manifest: Any) -> Any:
        if statement := self.statements.get(model.unique_id):
            return self._replay(model, statement)
        is_fixed = _is_fixed(model, manifest)
        result = super().execute(model, manifest)
        if is_fixed:
            written = Path(self.config.project_root, model.build_path)
            self.statements[model.unique_id] = written.read_text(encoding="utf-8")
        return result

    def _replay(self, model: Any, statement: str) -> Any:
        """As macros/materialization.sql does."""
        adapter, kind = self.adapter, model.config.materialized
        existing = adapter.get_relation(model.database, model.schema, model.alias)
        if existing and (model.language != "sql" or existing.type != kind):
            adapter.execute(f"drop {existing.type} if exists {existing}")
            adapter.cache_dropped(existing)
        if model.language == "sql":
            response = adapter.execute(statement)[0]
        else:
            response = adapter.submit_python_job({"alias": model.alias, "config": {}}, statement)
        adapter.cache_added(adapter.Relation.create_from(self.config, model, type=kind))
        stored = type("Stored", (dict,), {"response": response})(failures=None)
        return self._build_run_model_result(model, {"load_result": lambda _: stored})


def _is_fixed(model: Any, manifest: Any) -> bool:
    """Whether one statement builds the model, and is the same whatever the build.

    A mart's contract is then checked only once, since its columns do not depend on the data.
    """
    config = model.config
    if config.pre_hook or config.post_hook:
        return False
    if set(model.unrendered_config) - {"materialized", "schema", "contract"}:
        return False
    if model.language != "sql":
        return True
    texts, waiting, seen = [model.raw_code], list(model.depends_on.macros), set()
    while waiting:
        if (name := waiting.pop()) not in seen:
            seen.add(name)
            texts.append(manifest.macros[name].macro_sql)
            waiting += manifest.macros[name].depends_on.macros
    return not _OF_THE_MOMENT.search(" ".join(_JINJA.findall("".join(texts))))
