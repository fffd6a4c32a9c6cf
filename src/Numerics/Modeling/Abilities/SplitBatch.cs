using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Modeling;

/// <summary>Deals contracts out to two engines, and puts their values back in order.</summary>
internal sealed class SplitBatch(bool[] isFirst, IPriceBatch first, IPriceBatch second) : IPriceBatch
{
    /// <summary>An engine that gets no contract is never made.</summary>
    public static IPriceBatch Of(
        PricingInput input, Func<Contract, bool> goesFirst, Func<PricingInput, IPriceBatch> first, Func<PricingInput, IPriceBatch> second)
    {
        bool[] isFirst = [.. input.Contracts.Select(goesFirst)];
        PricingInput Part(bool side) => input with { Contracts = [.. input.Contracts.Where((_, index) => isFirst[index] == side)] };
        return !isFirst.Contains(true) ? second(input)
            : !isFirst.Contains(false) ? first(input)
            : new SplitBatch(isFirst, first(Part(true)), second(Part(false)));
    }

    public TimeSpan EstimateCost() => first.EstimateCost() + second.EstimateCost();

    public Computation<IReadOnlyList<Valuation>> Plan() =>
        Computation.All([first.Plan(), second.Plan()]).Select<IReadOnlyList<Valuation>>(parts =>
        {
            var (ofFirst, ofSecond) = (new Queue<Valuation>(parts[0]), new Queue<Valuation>(parts[1]));
            return [.. isFirst.Select(side => side ? ofFirst.Dequeue() : ofSecond.Dequeue())];
        });
}
