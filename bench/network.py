"""The paper's network in PyTorch Geometric, as a peer: its logits and gradients under our weights, and its times."""

import json
import resource
import sys
import time
from collections.abc import Callable

import torch
from torch import Tensor, nn
from torch_geometric.nn import GATv2Conv

ROUNDS = ["variablesToTerms", "termsToVariables", "variablesToRows", "rowsToVariables"]


class Network(nn.Module):
    def __init__(self, width: int, heads: int, feature_counts: dict) -> None:
        super().__init__()
        self.embed = nn.ModuleDict({nodes: two_layers(count, width, width) for nodes, count in feature_counts.items()})
        self.rounds = nn.ModuleDict()
        for name in ROUNDS:
            edge_dim = 1 if "rows" in name.lower() else None
            conv = GATv2Conv((width, width), width // heads, heads, add_self_loops=False, edge_dim=edge_dim)
            conv.bias = None
            self.rounds[name] = conv
        self.head = two_layers(width, width, 1)

    def forward(self, graph: dict) -> Tensor:
        variables, rows, terms = (self.embed[nodes](graph[nodes]).relu() for nodes in ["variables", "rows", "terms"])
        terms = self.attend(ROUNDS[0], variables, terms, graph["toTerms"])
        variables = self.attend(ROUNDS[1], terms, variables, graph["fromTerms"])
        rows = self.attend(ROUNDS[2], variables, rows, graph["toRows"], graph["entries"])
        variables = self.attend(ROUNDS[3], rows, variables, graph["fromRows"], graph["entries"])
        return self.head(variables).squeeze(1)

    def attend(
        self, name: str, sources: Tensor, targets: Tensor, edges: Tensor, features: Tensor | None = None
    ) -> Tensor:
        return (targets + self.rounds[name]((sources, targets), edges, features)).relu()

    def parameters_by_our_names(self) -> dict:
        layers = {"head.hidden": self.head[0], "head.output": self.head[2]}
        named = {}
        for nodes, embed in self.embed.items():
            layers |= {f"{nodes}.hidden": embed[0], f"{nodes}.embedding": embed[2]}
        for name, conv in self.rounds.items():
            layers |= {f"{name}.message": conv.lin_l, f"{name}.target": conv.lin_r}
            named[f"{name}.attention"] = conv.att
            if conv.lin_edge is not None:
                named[f"{name}.edge"] = conv.lin_edge.weight
        for name, layer in layers.items():
            named |= {f"{name}.weights": layer.weight, f"{name}.bias": layer.bias}
        return named


def two_layers(inputs: int, width: int, outputs: int) -> nn.Module:
    return nn.Sequential(nn.Linear(inputs, width), nn.ReLU(), nn.Linear(width, outputs))


def positions_in_ours(name: str, parameter: Tensor, width: int, heads: int) -> Tensor:
    """For each value of the parameter, its index in our array: we store inputs by outputs, and interleave the heads."""
    channels = torch.arange(width).view(-1, heads).T.flatten()
    shape = parameter.shape[::-1] if name.endswith(".weights") else (parameter.numel(),)
    positions = torch.arange(parameter.numel()).view(shape)
    for axis, size in enumerate(shape):
        if size == width:
            positions = positions.index_select(axis, channels)
    return positions.t().reshape(parameter.shape)


def graph_of(case: dict) -> dict:
    first, second = torch.tensor(case["terms"]["from"]), torch.tensor(case["terms"]["to"])
    to_terms = torch.stack([torch.cat([first, second]), torch.arange(len(first)).repeat(2)])
    to_rows = torch.tensor([case["entries"]["from"], case["entries"]["to"]])
    return {
        "variables": torch.tensor(case["variableFeatures"]).view(case["variableCount"], -1),
        "rows": torch.tensor(case["rowFeatures"]).float().view(case["rowCount"], -1),
        "terms": torch.tensor(case["terms"]["features"]).view(len(first), -1),
        "entries": torch.tensor(case["entries"]["features"]).float().view(-1, 1),
        "toTerms": to_terms,
        "fromTerms": to_terms.flip(0),
        "toRows": to_rows,
        "fromRows": to_rows.flip(0),
    }


def median_seconds(work: Callable, repeats: int) -> float:
    work()
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - start)
    return sorted(seconds)[repeats // 2]


def main() -> None:
    case = json.load(sys.stdin)
    width, heads = case["width"], case["heads"]
    graph, labels = graph_of(case), torch.tensor(case["labels"], dtype=torch.float32)
    network = Network(width, heads, {nodes: graph[nodes].shape[1] for nodes in ["variables", "rows", "terms"]})
    parameters = network.parameters_by_our_names()
    positions = {name: positions_in_ours(name, parameter, width, heads) for name, parameter in parameters.items()}
    for name, parameter in parameters.items():
        parameter.data = torch.tensor(case["weights"][name], dtype=torch.float32)[positions[name]]

    def backward() -> Tensor:
        network.zero_grad()
        logits = network(graph)
        nn.functional.binary_cross_entropy_with_logits(logits, labels, reduction="sum").backward()
        return logits

    def predict() -> None:
        with torch.inference_mode():
            network(graph)

    result = {"logits": backward().tolist(), "trainingSeconds": {}, "predictionSeconds": {}}
    result["gradients"] = {
        name: parameter.grad.flatten()[positions[name].flatten().argsort()].tolist()
        for name, parameter in parameters.items()
    }
    for threads in case["threads"]:
        torch.set_num_threads(threads)
        result["trainingSeconds"][threads] = median_seconds(backward, case["repeats"])
        result["predictionSeconds"][threads] = median_seconds(predict, case["repeats"])
    result["peakMegabytes"] = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    json.dump(result, sys.stdout)


main()
