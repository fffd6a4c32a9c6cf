namespace CalGrid.Numerics.Estimation;

/// <summary>A parameter of a likelihood, with the range in which it is sought. A pinned value may lie outside that range.</summary>
internal sealed record Unknown(string Name, double Lower, double Upper)
{
    /// <summary>The size of a large change, which carries the parameter's unit. No single step of the search is longer.</summary>
    public double Scale { get; init; } = 1;

    /// <summary>Whether the search moves the logarithm. <see cref="Scale"/> is then a change of the logarithm.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>Whether the slope jumps at some values, as the slope in a mean does when residuals enter by their size.</summary>
    public bool HasKinks { get; init; }
}

/// <summary>A rule that ties parameters together.</summary>
/// <param name="Rule">The rule for a reader, such as "persistence &lt;= 1".</param>
/// <param name="Slack">A smooth function of the parameters that is not negative where the rule holds.</param>
internal sealed record Constraint(string Rule, Func<double[], double> Slack);

/// <summary>How one specification is a special case of another.</summary>
internal enum Nesting
{
    None,

    /// <summary>By fixing parameters inside their range, so the likelihood ratio is chi-squared.</summary>
    Interior,

    /// <summary>By fixing parameters at the edge of their range, where the chi-squared law is only a guide.</summary>
    Boundary,
}

/// <summary>One specification of a model on one sample: all that <see cref="LikelihoodEngine"/> needs. Immutable and thread-safe.</summary>
internal abstract class Likelihood
{
    /// <summary>The settings, as typed, that tell this specification from its rivals.</summary>
    public abstract IReadOnlyDictionary<string, string> Choices { get; }

    public abstract IReadOnlyList<Unknown> Unknowns { get; }

    /// <summary>The number of terms. Rival specifications must have the same ones.</summary>
    public abstract int Observations { get; }

    public virtual IReadOnlyList<Constraint> Constraints => [];

    public virtual string Label => string.Join(' ', Choices.Select(choice => $"{choice.Key}={choice.Value}"));

    /// <summary>Adds one term's gradient to the sums that <see cref="Evaluate"/> was asked for.</summary>
    public static void AddScore(ReadOnlySpan<double> score, Span<double> gradient, Span<double> outerProducts, double weight = 1)
    {
        for (var row = 0; row < gradient.Length; row++)
        {
            gradient[row] += weight * score[row];
        }

        for (var row = 0; !outerProducts.IsEmpty && row < score.Length; row++)
        {
            for (var column = 0; column < score.Length; column++)
            {
                outerProducts[(row * score.Length) + column] += weight * score[row] * score[column];
            }
        }
    }

    /// <summary>
    /// A starting point. Each call of <paramref name="position"/> gives this point's place, in (0, 1), on one more axis of the grid.
    /// When all are 1/2 the point should be the best guess.
    /// </summary>
    public abstract double[] Start(Func<double> position);

    /// <summary>The log-likelihood; not finite where it is undefined. The spans arrive zeroed, or empty when they are not wanted.</summary>
    /// <param name="gradient">Receives the exact gradient.</param>
    /// <param name="outerProducts">Receives the sum over the terms of score * score', row by row.</param>
    public abstract double Evaluate(double[] parameters, Span<double> gradient, Span<double> outerProducts);

    /// <summary>Whether this is a special case of <paramref name="wider"/>, a rival with more parameters.</summary>
    public virtual Nesting NestingIn(Likelihood wider) => Nesting.None;
}
