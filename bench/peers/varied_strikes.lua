-- For wrk: asks for another strike each time, so that no answer could be remembered. The requests are built beforehand.
local requests, position = {}, 0

function init()
  for index = 1, 5000 do
    requests[index] = wrk.format(nil, wrk.path .. (80 + index * 0.008))
  end
end

function request()
  position = position % #requests + 1
  return requests[position]
end
