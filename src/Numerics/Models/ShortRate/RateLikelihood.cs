using System.Numerics.Tensors;
using CalGrid.Numerics.Estimation;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>The likelihood of a history of rates under one model and one method (eq. 29, as a sum), in the unit of the file.</summary>
internal sealed class RateLikelihood : Likelihood
{
    public const string GuardRule = "|C1| step <= 0.5";

    // Each term is smooth and exact to about 1e-15, so central differences at this step give its score to about 1e-10.
    private const double DifferenceStep = 1e-5;

    private readonly ShortRateModel _model;
    private readonly RateHistory _history;
    private readonly DensityMethod _method;
    private readonly IReadOnlyDictionary<string, double> _pinned;

    // The paths of the last rho. Most evaluations share it, and a thread that finds another makes its own.
    private volatile Transitions? _transitions;

    public RateLikelihood(ShortRateModel model, RateHistory history, DensityMethod method, IReadOnlyDictionary<string, double> pinned)
    {
        (_model, _history, _method, _pinned) = (model, history, method, pinned);
        var own = model.Unknowns(history);

        // A parameter that is never estimated joins the others once it is pinned.
        Unknowns = [.. own, .. pinned.Keys.Except(own.Select(unknown => unknown.Name)).Select(name => new Unknown(name, 0, 0))];
    }

    public override IReadOnlyDictionary<string, string> Choices =>
        new Dictionary<string, string> { [ShortRateSettings.Method.Name] = Json.NameOf(_method) };

    public override string Label => _model.Id;

    public override IReadOnlyList<Unknown> Unknowns { get; }

    public override int Observations => _history.Count;

    public override IReadOnlyList<Constraint> Constraints => IsSeries
        ? [new Constraint(GuardRule, parameters => Math.Log((1 + Expansion.LargestReach) / (1 + Reach(parameters))))]
        : [];

    public bool IsSeries => _method is not (DensityMethod.Exact or DensityMethod.Euler);

    public RateDiffusion DiffusionOf(double[] parameters) => _model.DiffusionOf(name =>
        Unknowns.Zip(parameters).Where(own => own.First.Name == name).Select(own => (double?)own.Second).SingleOrDefault());

    /// <summary>The largest |C1| times the step, over all transitions.</summary>
    public double Reach(double[] parameters)
    {
        var diffusion = DiffusionOf(parameters);
        var reaches = TransitionsOf(diffusion).Mean(diffusion.Lambda);
        TensorPrimitives.Multiply(reaches, _history.Steps, reaches);
        return Math.Abs(TensorPrimitives.MaxMagnitude<double>(reaches));
    }

    // The drift of the guess is weakened until the series holds, since a search cannot begin where it does not.
    public override double[] Start(Func<double> position)
    {
        const int MostWeakenings = 12;
        var (strength, exponent) = (StartGrid.Geometric(0.25, 4, position()), position());
        for (var weakened = 0; ; weakened++)
        {
            var guess = _model.Guess(_history, _pinned, strength / Math.Pow(4, weakened), exponent);
            double[] start =
            [
                .. Unknowns.Select(unknown =>
                    _pinned.TryGetValue(unknown.Name, out var pin) ? pin : Math.Clamp(guess[unknown.Name], unknown.Lower, unknown.Upper)),
            ];
            if (!IsSeries || weakened == MostWeakenings || Reach(start) < Expansion.LargestReach)
            {
                return start;
            }
        }
    }

    public override double Evaluate(double[] parameters, Span<double> gradient, Span<double> outerProducts)
    {
        var total = Terms(parameters).Sum() + (_history.Count * Math.Log(_history.Scale.Fraction));
        if (gradient.IsEmpty || !double.IsFinite(total))
        {
            return total;
        }

        double[][] scores = [.. Unknowns.Select((_, axis) => Scores(parameters, axis))];
        for (var row = 0; row < scores.Length; row++)
        {
            gradient[row] = scores[row].Sum();
            for (var column = 0; !outerProducts.IsEmpty && column < scores.Length; column++)
            {
                outerProducts[(row * scores.Length) + column] = TensorPrimitives.Dot<double>(scores[row], scores[column]);
            }
        }

        return total;
    }

    public override Nesting NestingIn(Likelihood wider) =>
        ((RateLikelihood)wider)._model.SpecialCases.Where(special => special.Model.Id == _model.Id).Select(special => special.Nesting)
            .FirstOrDefault();

    private double[] Scores(double[] parameters, int axis)
    {
        if (_pinned.ContainsKey(Unknowns[axis].Name))
        {
            return new double[_history.Count];
        }

        var step = DifferenceStep * SearchSpace.Stretch(Unknowns[axis], parameters[axis]);
        double[] TermsAt(double shift) => Terms([.. parameters.Select((value, index) => index == axis ? value + shift : value)]);
        var scores = TermsAt(step);
        TensorPrimitives.Subtract(scores, TermsAt(-step), scores);
        TensorPrimitives.Divide(scores, 2 * step, scores);
        return scores;
    }

    private double[] Terms(double[] parameters)
    {
        var (diffusion, (from, to, steps, _, _)) = (DiffusionOf(parameters), _history);
        var series = IsSeries ? new Expansion(diffusion, TransitionsOf(diffusion), _method) : null;
        var terms = new double[from.Length];
        for (var pair = 0; pair < terms.Length; pair++)
        {
            terms[pair] = series?.LogDensity(pair, steps[pair]) ?? (_method == DensityMethod.Exact
                ? diffusion.Exact!.LogDensity(from[pair], to[pair], steps[pair])
                : NormalLaw.Euler(diffusion, from[pair], steps[pair]).LogDensity(to[pair]));
        }

        return terms;
    }

    private Transitions TransitionsOf(RateDiffusion diffusion) =>
        _transitions is { } last && last.Rho == diffusion.Rho ? last : _transitions = new(_history.From, _history.To, diffusion.Rho);
}
