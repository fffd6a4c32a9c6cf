namespace CalGrid.Numerics.Market;

/// <summary>A spot with one rate and one dividend yield: all that a <see cref="ForwardCurve"/> says about a single maturity.</summary>
internal readonly record struct FlatMarket(double Spot, double Rate, double Dividend)
{
    /// <summary>The growth rate of the forward.</summary>
    public double Carry => Rate - Dividend;

    public double Discount(double maturity) => Math.Exp(-Rate * maturity);

    public double Forward(double maturity) => Spot * Math.Exp(Carry * maturity);

    /// <summary>False where waiting is always worth more than exercising, so that the contract has its European price.</summary>
    public bool RewardsEarlyExercise(Contract contract) =>
        contract.Exercise == ExerciseStyle.American && (contract.Sign * Dividend > 0 || contract.Sign * Rate < 0);
}
