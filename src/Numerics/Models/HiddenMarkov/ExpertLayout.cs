namespace CalGrid.Numerics.Models.HiddenMarkov;

/// <summary>The shape of a model of experts, and where each parameter lies in the flat vector that EM works on.</summary>
/// <param name="IsMixture">Whether regimes are drawn independently: every row of the transition matrix is then the same.</param>
internal sealed record ExpertLayout(int Experts, int Lags, bool IsMixture = false)
{
    /// <summary>Probabilities decay toward zero under EM; the floor keeps them clear of slow subnormal numbers.</summary>
    public const double ProbabilityFloor = 1e-12;

    /// <summary>The least noise level, in units of the sample's scale. The likelihood is unbounded without one.</summary>
    public const double NoiseFloor = 1e-4;

    /// <summary>The intercept and the lags.</summary>
    public int Regressors => Lags + 1;

    public int Length => Initial(Experts);

    /// <summary>What one expert estimates: its coefficients and its noise.</summary>
    public int ParametersPerExpert => Regressors + 1;

    public int FreeParameters => (Experts * ParametersPerExpert) + ((IsMixture ? 1 : Experts + 1) * (Experts - 1));

    /// <summary>Regressor 0 is the intercept, and regressor i is lag i.</summary>
    public int Coefficient(int expert, int regressor) => (expert * Regressors) + regressor;

    public int Noise(int expert) => (Experts * Regressors) + expert;

    public int Transition(int from, int to) => Noise(Experts) + (from * Experts) + to;

    /// <summary>The initial probabilities follow the transition matrix like one more row.</summary>
    public int Initial(int expert) => Transition(Experts, expert);
}
