"""Finds topics with BERTopic, with this library as its cluster model and no UMAP.

    python bertopic_topics.py TEXTS.txt EMBEDDINGS.npy

The first file has a text on each line, and the second a row for each text.
"""

import argparse
from pathlib import Path

import numpy as np
from bertopic import BERTopic
from bertopic.dimensionality import BaseDimensionalityReduction

from dhc_ecs import DHC


def topic_model() -> BERTopic:
    return BERTopic(
        # This one passes the embeddings on as they are.
        umap_model=BaseDimensionalityReduction(),
        # Any estimator with `fit`, `predict` and `labels_` will do. Noise becomes topic -1.
        hdbscan_model=DHC(metric="cosine", noise=True, n_jobs=-1),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("texts", type=Path)
    parser.add_argument("embeddings", type=Path)
    options = parser.parse_args()
    texts = options.texts.read_text(encoding="utf-8").removesuffix("\n").split("\n")
    model = topic_model().fit(texts, np.load(options.embeddings))
    print(model.get_topic_info()[["Count", "Name"]].to_string(index=False))


if __name__ == "__main__":
    main()
