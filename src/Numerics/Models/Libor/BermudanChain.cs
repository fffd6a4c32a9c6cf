using System.Collections.Immutable;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Computing;
using CalGrid.Numerics.Serialization;
using CalGrid.Numerics.Simulation;

namespace CalGrid.Numerics.Models.Libor;

/// <summary>
/// Carr and Yang's Markov chain. On each exercise date the paths are sorted into cells by the terminal bond; a cell has the mean payoff
/// of its paths, and the moves between cells are counted. With the edges fixed by a pilot run, blocks of paths merge by addition.
/// The result is neither a lower nor an upper bound.
/// </summary>
/// <remarks>
/// The paper simulates under the terminal measure, where a few paths hold all the value of a long deal. Under the spot measure
/// each path counts with its discount factor, which is bounded.
/// </remarks>
/// <param name="edges">For each right, the bond prices between its cells.</param>
internal sealed class BermudanChain(double[][] edges) : IPathPricer
{
    private const int PathsPerShard = 32_768;
    private const long MostMoves = 50_000_000;

    private readonly int _cells = edges[0].Length + 1;

    /// <summary>Finds edges that give each cell an equal share of the paths, in one shard.</summary>
    /// <exception cref="InputException">The chain is too large to send.</exception>
    public static Computation<IPathPricer> Learn(LiborMarket market, int pilotTiles, int tiles, int cells)
    {
        var shards = MonteCarlo.Blocks(0, tiles * LiborPaths.PathsPerTile, PathsPerShard).Count();
        if ((long)cells * cells * market.Rights.Length * shards > MostMoves)
        {
            throw new InputException($"A chain of {cells} cells on so many dates and paths is too large. Give fewer cells or paths.");
        }

        double[] Edges(RightOnPaths right)
        {
            Array.Sort(right.Bonds);
            return [.. Enumerable.Range(1, cells - 1).Select(edge => right.Bonds[(long)edge * right.Bonds.Length / cells])];
        }

        return Computation
            .Shard(cancellation => Array.ConvertAll(LiborPaths.Train(market, pilotTiles, cancellation), Edges))
            .Select<IPathPricer>(found => new BermudanChain(found));
    }

    public Computation<SimulatedValue> Price(LiborMarket market, int tiles) =>
        MonteCarlo.Run(tiles * LiborPaths.PathsPerTile, (block, cancellation) => Count(market, block, cancellation), PathsPerShard)
            .Select(blocks =>
                RollBack(blocks, Array.IndexOf(market.Rights, market.Grid.European), (double)tiles * LiborPaths.PathsPerTile));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Counts Count(LiborMarket market, Block block, CancellationToken cancellation)
    {
        var (paths, rights) = (LiborPaths.Of(market), Array.ConvertAll(edges, _ => new RightOnPaths(LiborPaths.PathsPerTile)));
        var (counts, payoffs, squares) =
            (new int[edges.Length * _cells], new double[edges.Length * _cells], new double[edges.Length * _cells]);
        var (moves, cells) = (new double[edges.Length * _cells * _cells], new int[LiborPaths.PathsPerTile]);
        foreach (var _ in paths.Tiles(market.Seed, block, cancellation))
        {
            paths.Walk(rights);
            Array.Clear(cells);
            for (var index = 0; index < rights.Length; index++)
            {
                for (var path = 0; path < cells.Length; path++)
                {
                    var found = edges[index].AsSpan().BinarySearch(rights[index].Bonds[path]);
                    var (cell, payoff) = (found < 0 ? ~found : found, Math.Max(rights[index].Values[path], 0));
                    moves[(((index * _cells) + cells[path]) * _cells) + cell] += rights[index].Weights[path];
                    counts[(index * _cells) + cell]++;
                    payoffs[(index * _cells) + cell] += payoff;
                    squares[(index * _cells) + cell] += payoff * payoff;
                    cells[path] = cell;
                }
            }
        }

        return new Counts(counts, payoffs, squares, [.. Array.ConvertAll(moves, weight => (float)weight)]);
    }

    // Values are sums over a cell's paths, shared out among the cells that those came from. The squares of the payoff are rolled back
    // beside it: by the delta method, its variance in the chain gives the error.
    private SimulatedValue RollBack(IReadOnlyList<Counts> blocks, int european, double paths)
    {
        var (values, squares, stops) = (new double[_cells], new double[_cells], new bool[edges.Length * _cells]);
        for (var index = edges.Length - 1; index >= 0; index--)
        {
            for (int cell = 0, place = index * _cells; cell < _cells; cell++, place++)
            {
                var payoff = blocks.Sum(block => block.Payoffs[place]);
                stops[place] = payoff > values[cell];
                (values[cell], squares[cell]) = stops[place]
                    ? (payoff, blocks.Sum(block => block.Squares[place]))
                    : (values[cell], squares[cell]);
            }

            var origins = OriginsOf(blocks, index);
            values = Array.ConvertAll(origins, shares => TensorPrimitives.Dot<double>(shares, values));
            squares = Array.ConvertAll(origins, shares => TensorPrimitives.Dot<double>(shares, squares));
        }

        var price = values[0] / paths;
        return new SimulatedValue(
            price,
            Math.Sqrt(Math.Max((squares[0] / paths) - (price * price), 0) / paths),
            european < 0 ? 0 : blocks.Sum(block => block.Payoffs.Skip(european * _cells).Take(_cells).Sum()) / paths,
            Chances(blocks, stops, paths));
    }

    private double[] Chances(IReadOnlyList<Counts> blocks, bool[] stops, double paths)
    {
        // The share of each cell's paths that have not been exercised.
        var (chances, alive) = (new double[edges.Length], new double[_cells]);
        alive[0] = 1;
        for (var index = 0; index < edges.Length; index++)
        {
            var (origins, before) = (OriginsOf(blocks, index), alive);
            alive = new double[_cells];
            for (int cell = 0, place = index * _cells; cell < _cells; cell++, place++)
            {
                var share = origins.Zip(before, (shares, own) => shares[cell] * own).Sum();
                alive[cell] = stops[place] ? 0 : share;
                chances[index] += stops[place] ? share * blocks.Sum(block => (double)block.Paths[place]) / paths : 0;
            }
        }

        return chances;
    }

    /// <summary>For each cell of the date before, its share of each cell's weight. Before the first date all paths are in cell 0.</summary>
    private double[][] OriginsOf(IReadOnlyList<Counts> blocks, int index)
    {
        double[][] rows = [.. Enumerable.Range(0, _cells).Select(_ => new double[_cells])];
        var totals = new double[_cells];
        foreach (var block in blocks)
        {
            var moves = block.Moves.AsSpan(index * _cells * _cells, _cells * _cells);
            for (var move = 0; move < moves.Length; move++)
            {
                rows[move / _cells][move % _cells] += moves[move];
                totals[move % _cells] += moves[move];
            }
        }

        TensorPrimitives.Max(totals, double.Epsilon, totals);
        Array.ForEach(rows, row => TensorPrimitives.Divide(row, totals, row));
        return rows;
    }

    /// <summary>One block's sums by date and cell, and the weight of its moves by date, cell left and cell entered.</summary>
    internal sealed record Counts(
        int[] Paths,
        double[] Payoffs,
        double[] Squares,
        [property: JsonConverter(typeof(PackedColumnConverter<float>))] ImmutableArray<float> Moves);
}
