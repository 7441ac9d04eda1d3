"""Elaboration with slang, which holds to the standard where the simulators are lenient."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from pyslang import Bag, DiagnosticEngine, DiagnosticSeverity, SourceManager
from pyslang.analysis import AnalysisManager
from pyslang.ast import Compilation, CompilationOptions
from pyslang.syntax import SyntaxTree
from rtl_rules import Finding


class SlangSources:
    """Files that are parsed once, and can then be elaborated with any tops and parameters."""

    def __init__(self, paths: Iterable[Path]) -> None:
        self._manager = SourceManager()
        self._trees = [SyntaxTree.fromFile(str(path), self._manager) for path in paths]

    def compile(self, tops: Iterable[str], parameters: Mapping[str, int | str] | None = None) -> Compilation:
        """The design under these tops. `parameters` replaces their defaults, with numbers or expressions."""
        top_names = set(tops)
        options = CompilationOptions()
        options.topModules = top_names
        options.paramOverrides = [f"{name}={value}" for name, value in (parameters or {}).items()]
        options.errorLimit = 0  # no limit
        compilation = Compilation(Bag([options]))
        for tree in self._trees:
            compilation.addSyntaxTree(tree)
        compilation.getRoot()  # slang does not copy the names of the tops, so it must read them while they live
        return compilation

    def findings(self, tops: Iterable[str], parameters: Mapping[str, int | str] | None = None) -> list[Finding]:
        """slang's errors in that design, and its default warnings, since some of those are errors by the standard."""
        compilation = self.compile(tops, parameters)
        diagnostics = list(compilation.getAllDiagnostics())
        if not any(diagnostic.isError() for diagnostic in diagnostics):
            analysis = AnalysisManager()  # this pass finds a signal with several drivers
            analysis.analyze(compilation)
            diagnostics += analysis.getDiagnostics()

        engine = DiagnosticEngine(self._manager)
        engine.setWarningOptions(["default"])
        findings = []
        for diagnostic in diagnostics:
            where = diagnostic.location
            if engine.getSeverity(diagnostic.code, where) != DiagnosticSeverity.Ignored:
                path = Path(self._manager.getFileName(where)).resolve()
                findings.append(Finding(path, self._manager.getLineNumber(where), engine.formatMessage(diagnostic)))
        return findings
