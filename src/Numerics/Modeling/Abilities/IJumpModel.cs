using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Modeling;

/// <summary>A model of prices whose paths jump. Its European prices do not tell that, and a hedge depends on it.</summary>
internal interface IJumpModel
{
    /// <summary>
    /// Paths of ln(price / forward) on a clock of years, up to a maturity, and about how many draws one takes besides those for the
    /// times observed. Null if the law cannot be drawn from.
    /// </summary>
    (PathProcess Process, double Draws)? CreateJumps(PricingInput input, double maturity);
}
