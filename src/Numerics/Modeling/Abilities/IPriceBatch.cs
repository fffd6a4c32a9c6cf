using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Modeling;

/// <summary>An engine with the contracts that it is to price.</summary>
internal interface IPriceBatch
{
    /// <summary>Roughly how long <see cref="Plan"/> takes on one core.</summary>
    TimeSpan EstimateCost();

    /// <summary>Plans the value of each contract, in the order given.</summary>
    Computation<IReadOnlyList<Valuation>> Plan();
}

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

/// <summary>Refuses each of its contracts, with a reason.</summary>
internal sealed class RefusedBatch(PricingInput input, Func<Contract, string> reason) : IPriceBatch
{
    public TimeSpan EstimateCost() => TimeSpan.Zero;

    public Computation<IReadOnlyList<Valuation>> Plan() =>
        new([.. input.Contracts.Select(contract => new Valuation { Warning = reason(contract) })]);
}

/// <summary>A whole model as an engine.</summary>
internal sealed class ModelBatch(IPricingModel model, PricingInput input) : IPriceBatch
{
    public TimeSpan EstimateCost() => model.EstimateCost(input);

    public Computation<IReadOnlyList<Valuation>> Plan() => model.Price(input);
}
