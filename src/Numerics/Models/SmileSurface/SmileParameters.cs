using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Models.SmileSurface;

/// <summary>The two ways to extend one smile.</summary>
internal enum SmileForm
{
    /// <summary>Any smile, through a mixture of lognormals.</summary>
    Smile,

    /// <summary>The sinh mixture, which allows default and any horizon, but no skew steeper than the normal model's.</summary>
    Sinh,
}

/// <summary>Turns named parameters into a <see cref="PriceMap"/>. Those of component 2 are weight2, sigma2 and so on.</summary>
internal static class SmileParameters
{
    public const int MostComponents = 8;

    /// <summary>Smaller thetas give the normal model all the same, and the call formula would cancel.</summary>
    public const double LeastTheta = 1e-4;

    public static ParameterInfo Expiry { get; } =
        new("expiry", "years", "The smile's maturity. Pinning it picks the nearest expiry.") { Minimum = 1e-4, Maximum = 100 };

    public static ParameterInfo Floor { get; } =
        new("defaultLevel", "root of years", "Sinh form: the level of the Brownian motion at which the firm defaults.")
        {
            Minimum = -1e4,
            Maximum = -1e-3,
        };

    public static IReadOnlyList<ParameterInfo> OfFirstComponent { get; } =
    [
        new("weight1", "", "Weight of the first component; the others follow as weight2 and so on.") { Minimum = 0 },
        new("sigma1", "a year", "Smile form: its volatility.") { Minimum = 1e-4, Maximum = 20 },
        new("ratio1", "", "Smile form: its forward over the whole forward; 1 unless given.") { Minimum = 1e-6 },
        new("theta1", "a year", "Sinh form: its volatility far from default.") { Minimum = LeastTheta, Maximum = 20 },
    ];

    public static ParameterInfo? FindComponent(string name) => name is [.. var stem, >= '1' and <= (char)('0' + MostComponents)]
        && OfFirstComponent.FirstOrDefault(first => first.Name == $"{stem}1") is { } declared
            ? declared with { Name = name }
            : null;

    /// <summary>A default level marks the sinh form. Weights are scaled to sum to 1, and ratios to keep the forward.</summary>
    /// <exception cref="InputException">A parameter is missing, or has no use in the form.</exception>
    public static PriceMap MapOf(ModelInput input)
    {
        var size = input.Find(Floor.Name) is null && input.Find("theta1") is null ? "sigma" : "theta";
        var count = Math.Max(Enumerable.Range(1, MostComponents).LastOrDefault(part => input.Find($"{size}{part}") is not null), 1);
        IEnumerable<string> Names(string stem) => Enumerable.Range(1, count).Select(part => $"{stem}{part}");
        double[] sizes = [.. Names(size).Select(input.Require)];
        var weights = Scaled([.. Names("weight").Select(name => count == 1 ? input.Find(name) ?? 1 : input.Require(name))], null);
        if (size == "theta")
        {
            input.CheckOnly([Expiry.Name, Floor.Name, .. Names("theta"), .. Names("weight")], "the sinh form");
            return new SinhMixture(input.Require(Floor.Name), sizes, weights);
        }

        input.CheckOnly([Expiry.Name, .. Names("sigma"), .. Names("weight"), .. Names("ratio")], "the smile form");
        var ratios = Scaled([.. Names("ratio").Select(name => input.Find(name) ?? 1)], weights);
        return new SmileMap(new LognormalMixture(input.Require(Expiry.Name), weights, ratios, sizes));
    }

    /// <summary>Values whose sum, or weighted sum, is 1.</summary>
    public static double[] Scaled(double[] values, double[]? weights)
    {
        var sum = weights is null ? values.Sum() : values.Zip(weights, (value, weight) => value * weight).Sum();
        return sum > 0 ? Array.ConvertAll(values, value => value / sum) : throw new InputException("At least one weight must be positive.");
    }
}
