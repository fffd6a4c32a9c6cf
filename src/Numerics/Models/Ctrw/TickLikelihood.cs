using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Serialization;
using MathNet.Numerics;

namespace CalGrid.Numerics.Models.Ctrw;

/// <summary>The likelihood of independent waits and normal returns. The last parameter is sigma, and the others are the waits'.</summary>
internal sealed class TickLikelihood(WaitKind kind, TickSample sample) : Likelihood
{
    private readonly double _typicalWait = Math.Exp(sample.Waits.Sum(wait => wait.Count * Math.Log(wait.Seconds)) / sample.Returns.Length);
    private readonly double _fourthMoment = sample.Returns.Average(value => Math.Pow(value, 4));

    public override IReadOnlyDictionary<string, string> Choices =>
        new Dictionary<string, string> { [CtrwSettings.Durations.Name] = Json.NameOf(kind) };

    public override IReadOnlyList<Unknown> Unknowns => [.. CtrwSettings.NamesOf(kind).Select(Describe)];

    public override int Observations => sample.Returns.Length;

    private WaitKind Kind => kind;

    public override double[] Start(Func<double> position)
    {
        // The exponential law's scale is exp(Euler's constant) = 1.78 times its geometric mean.
        var scale = _typicalWait * StartGrid.Geometric(0.6, 5, position());
        var shape = kind == WaitKind.Weibull ? StartGrid.Geometric(0.3, 2, position()) : double.Lerp(0.4, 0.99, position());
        return kind == WaitKind.Exponential ? [scale, Math.Sqrt(sample.Variance)] : [scale, shape, Math.Sqrt(sample.Variance)];
    }

    public override Nesting NestingIn(Likelihood wider) => (kind, ((TickLikelihood)wider).Kind) switch
    {
        (WaitKind.Exponential, WaitKind.Weibull) => Nesting.Interior,
        (WaitKind.Exponential, WaitKind.MittagLeffler) => Nesting.Boundary,
        _ => Nesting.None,
    };

    public override double Evaluate(double[] parameters, Span<double> gradient, Span<double> outerProducts)
    {
        var law = WaitLaw.Of(kind, parameters[0], kind == WaitKind.Exponential ? 1 : parameters[1]);
        Span<double> score = stackalloc double[parameters.Length];
        var sum = 0.0;
        foreach (var (seconds, count) in sample.Waits)
        {
            var term = law.At(seconds);
            sum += count * term.LogDensity;
            score[0] = term.ByScale;
            score[1] = kind == WaitKind.Exponential ? 0 : term.ByShape;
            AddScore(score, gradient, outerProducts, count);
        }

        // The returns enter by their moments. Their score is (z^2 - 1) / sigma, and is independent of the waits'.
        var sigma = parameters[^1];
        var meanSquare = sample.Variance / (sigma * sigma);
        if (!gradient.IsEmpty)
        {
            gradient[^1] = Observations * (meanSquare - 1) / sigma;
        }

        if (!outerProducts.IsEmpty)
        {
            outerProducts[^1] = Observations * ((_fourthMoment / Math.Pow(sigma, 4)) - (2 * meanSquare) + 1) / (sigma * sigma);
        }

        return sum - (Observations * (Math.Log(sigma) + Constants.LogSqrt2Pi + (meanSquare / 2)));
    }

    private Unknown Describe(string name) => name switch
    {
        CtrwSettings.Scale => new(name, 1e-6 * _typicalWait, 1e9 * _typicalWait) { IsLogarithmic = true },
        CtrwSettings.Shape => new(name, 0.1, kind == WaitKind.Weibull ? 10 : MittagLefflerWaits.LargestShape) { Scale = 0.5 },
        _ => new(name, 1e-3 * Math.Sqrt(sample.Variance), 1e3 * Math.Sqrt(sample.Variance)) { IsLogarithmic = true },
    };
}
