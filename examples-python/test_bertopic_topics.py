import subprocess
import sys

import numpy as np
from sklearn.metrics import adjusted_rand_score

import bertopic_topics

VOCABULARIES = [
    ["flour", "oven", "dough", "yeast", "crust"],
    ["orbit", "comet", "planet", "rocket", "moon"],
    ["violin", "chord", "tempo", "choir", "melody"],
    ["keel", "anchor", "mast", "harbour", "tide"],
]


def corpus(seed, size):
    """Each text has words of one vocabulary, and an embedding near that vocabulary's."""
    centres = np.random.default_rng(0).normal(size=(len(VOCABULARIES), 384))
    random = np.random.default_rng(seed)
    truth = random.integers(len(VOCABULARIES), size=size)
    texts = [" ".join(random.choice(VOCABULARIES[topic], 6)) for topic in truth]
    return texts, random.normal(centres[truth], 1.5), truth


def test_finds_the_topics_and_places_new_texts():
    texts, embeddings, truth = corpus(1, 2000)
    model = bertopic_topics.topic_model().fit(texts, embeddings)
    assert adjusted_rand_score(truth, model.topics_) > 0.98
    assert np.array_equal(model.probabilities_, model.hdbscan_model.probabilities_)

    texts, embeddings, truth = corpus(2, 50)
    topics, _ = model.transform(texts, embeddings)
    for topic, expected in zip(topics, truth, strict=True):
        assert {word for word, _ in model.get_topic(topic)[:5]} == set(VOCABULARIES[expected])


def test_the_script_prints_each_topic(tmp_path):
    texts, embeddings, truth = corpus(1, 400)
    files = [tmp_path / "texts.txt", tmp_path / "embeddings.npy"]
    files[0].write_text("\n".join(texts) + "\n")
    np.save(files[1], embeddings)
    table = subprocess.check_output([sys.executable, bertopic_topics.__file__, *files], text=True)
    counts = [int(line.split()[0]) for line in table.splitlines()[1:]]
    assert counts == sorted(np.bincount(truth), reverse=True)
