namespace CalGrid.Tests.Support;

/// <summary>Compares numbers, and on failure prints both, the error and the tolerance. NaN is near nothing.</summary>
internal static class Near
{
    public static void Absolute(double expected, double? actual, double tolerance, string what = "value") => Assert.True(
        Math.Abs(expected - (actual ?? double.NaN)) <= tolerance,
        $"{what}: expected {expected:R}, got {actual:R}; error {actual - expected:G3}, tolerance {tolerance:G3}");

    public static void Relative(double expected, double? actual, double tolerance, string what = "value") =>
        Absolute(expected, actual, tolerance * Math.Abs(expected), what);

    public static void Each(IEnumerable<double> expected, IEnumerable<double> actual, double tolerance, string what = "value")
    {
        Assert.Equal(expected.Count(), actual.Count());
        foreach (var (index, (wanted, got)) in expected.Zip(actual).Index())
        {
            Absolute(wanted, got, tolerance, $"{what}[{index}]");
        }
    }
}
