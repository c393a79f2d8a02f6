def test_the_codes_differ(nb):
    """One chamber test of the new mix calls for 31 to 40 mm of cover, depending on the code."""
    covers = nb.mix_results["Nominal cover needed (mm)"]
    assert (round(covers.min()), covers.max()) == (31, 40)
    assert nb.carbonation.rate > 10 * nb.natural_rate
