using System.Numerics.Tensors;

namespace CalGrid.Numerics.Analytics.Tracking;

/// <summary>
/// Brings weights to whole lots: down at first, and then by the best purchase, sale or exchange of a lot while that lowers the cost.
/// </summary>
internal static class LotRounding
{
    private const int MostMoves = 200;

    public static double[] Of(TrackingProblem problem, double[] exact, EffortMeter meter)
    {
        var cash = problem.Assets;
        double[] weights =
            [.. problem.Ranges.Select((range, asset) => exact[asset] > TrackingProblem.Tolerance ? range.Floor(exact[asset]) : 0), 0];
        weights[cash] = 1 - weights.Sum();
        List<int> parties = [.. Enumerable.Range(0, cash).Where(asset => weights[asset] > 0), cash];
        double Lot(int asset) => asset == cash ? 0 : problem.Ranges[asset].Step;
        bool CanMove(int asset, double change) =>
            asset == cash || Math.Abs(problem.Ranges[asset].Nearest(weights[asset] + change) - weights[asset]) > Lot(asset) / 2;

        var (cost, trial) = (problem.Cost(weights), new double[problem.Scenarios.Benchmark.Length]);
        for (var move = 0; move < parties.Count || (move < MostMoves && meter.Left.Seconds > 0); move++)
        {
            meter.Cancellation.ThrowIfCancellationRequested();
            var (leads, mean) = (problem.LeadOf(weights), TensorPrimitives.Dot<double>(weights, problem.MeanLeads));
            double CostAfter((int Asset, double Change)[] changes)
            {
                leads.CopyTo(trial, 0);
                Array.ForEach(changes, entry => TensorPrimitives.MultiplyAdd(problem.Leads[entry.Asset], entry.Change, trial, trial));
                return problem.CostOfLead(trial, mean + changes.Sum(entry => entry.Change * problem.MeanLeads[entry.Asset]));
            }

            var exchanges =
                from bought in parties
                from sold in parties
                where bought != sold && Lot(bought) - Lot(sold) <= weights[cash] + 1e-12 && CanMove(bought, Lot(bought))
                    && CanMove(sold, -Lot(sold))
                let changes = new[] { (bought, Lot(bought)), (sold, -Lot(sold)), (cash, Lot(sold) - Lot(bought)) }
                select (Changes: changes, Cost: CostAfter(changes));
            var best = exchanges.Prepend((Changes: [], Cost: cost - TrackingProblem.Tolerance)).MinBy(exchange => exchange.Cost);
            if (best.Changes.Length == 0)
            {
                break;
            }

            Array.ForEach(best.Changes, change => weights[change.Item1] += change.Item2);
            cost = best.Cost;
        }

        return weights;
    }
}
