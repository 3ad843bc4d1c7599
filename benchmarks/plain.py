"""The Component VaR chart as it is usually built, for comparison. It shares our analytics."""

import argparse
import math
import socket
import sys
from pathlib import Path

import dash_mantine_components as dmc
import plotly.graph_objects as go
import waitress
from dash import Dash, Input, Output, dcc
from plotly.subplots import make_subplots

from analytics import Settings
from components.core.analysis import Analysis, open_study
from components.figures.palette import factor_colours

_COLUMNS = 4


def build(path: Path) -> Dash:
    app, study = Dash(__name__), open_study(path)
    colours = factor_colours(study.spec.model_factors, with_sector=study.spec.has_sectors)
    rows = math.ceil(len(study.firms) / _COLUMNS)
    slider = dmc.Slider(
        id="decay",
        value=0.99,
        min=0.9,
        max=0.999,
        step=0.001,
        thumbLabel="Exposure decay",
        updatemode="drag",
    )
    app.layout = dmc.MantineProvider(
        [slider, dcc.Graph(id="chart", style={"height": 590, "width": 1006})]
    )

    @app.callback(Output("chart", "figure"), Input("decay", "value"))
    def draw(decay: float) -> go.Figure:
        analysis = Analysis(study, Settings(exposure_decay=decay))
        figure = make_subplots(
            rows, _COLUMNS, shared_xaxes="all", shared_yaxes="all", subplot_titles=study.firms
        )
        for place, firm in enumerate(study.firms):
            result = analysis.result(firm)
            row, column = divmod(place, _COLUMNS)
            is_first = place == 0
            traces = [
                go.Scatter(
                    x=result.dates,
                    y=result.component_var[name],
                    name=name,
                    stackgroup="parts",
                    line_color=colour,
                    showlegend=is_first,
                )
                for name, colour in colours.items()
                if name in result.component_var
            ]
            traces.append(
                go.Scatter(x=result.dates, y=result.var, name="Total VaR", showlegend=is_first)
            )
            for trace in traces:
                figure.add_trace(trace, row + 1, column + 1)
        return figure

    return app


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("study", type=Path)
    listener = socket.create_server(("127.0.0.1", 0))
    application = build(parser.parse_known_args()[0].study).server
    print(f"http://127.0.0.1:{listener.getsockname()[1]}/", file=sys.stderr, flush=True)
    waitress.serve(application, sockets=[listener])
