using CalGrid.Numerics.Sampling;

namespace CalGrid.Numerics.Models.ShortRate;

/// <summary>Paths of a rate. What a walker reports as a path's log return is the change of the rate, as a decimal.</summary>
internal sealed class RateProcess(RateDiffusion diffusion, double start, double years) : PathProcess
{
    // The scheme's bias is of first order, so this leaves a thirtieth of Euler's.
    private const int Substeps = 32;

    public override PathWalker CreateWalker<TLanes>() => new Walker(this, start);

    /// <summary>From the exact law where there is one, and otherwise by short steps that keep a positive rate positive.</summary>
    private double Next(double rate, PathRandom random)
    {
        if (diffusion.Exact is { } exact)
        {
            return exact.Draw(diffusion, rate, years, random);
        }

        var step = years / Substeps;
        for (var done = 0; done < Substeps; done++)
        {
            var (drifted, noise) = (rate + (diffusion.Drift(rate) * step), diffusion.Volatility(rate) * Math.Sqrt(step));
            var (shock, share) = (random.Normal(), Math.Min(noise / rate, 1));
            rate = diffusion.IsPositive ? Math.Abs(drifted) * Math.Exp(share * (shock - (share / 2))) : drifted + (noise * shock);
        }

        return rate;
    }

    private sealed class Walker(RateProcess process, double start) : PathWalker
    {
        private readonly (double Rate, PathRandom Random)[] _paths = new (double, PathRandom)[Paths];
        private int _steps;

        public override void Restart(long seed, long firstPath)
        {
            _steps = 0;
            for (var path = 0; path < Paths; path++)
            {
                _paths[path] = (start, new PathRandom(seed, firstPath + path));
            }
        }

        public override void Observe(double time, Span<double> logReturns)
        {
            for (var path = 0; path < Paths; path++)
            {
                for (var step = _steps; step < time; step++)
                {
                    _paths[path].Rate = process.Next(_paths[path].Rate, _paths[path].Random);
                }

                logReturns[path] = _paths[path].Rate - start;
            }

            _steps = (int)time;
        }
    }
}
