"""Small servers for the steps of tasks, which do as a test tells them."""

from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future


class Service:
    """It answers with `reply`. While that is None, it keeps the caller waiting."""

    def __init__(self, node, kind, name, **reply):
        self.requests, self.reply = [], reply
        self._node, self._waiting = node, []
        self.service = node.create_service(
            kind, name, self._serve, callback_group=ReentrantCallbackGroup()
        )

    def answer(self, **reply):
        self.reply = reply
        while self._waiting:
            self._waiting.pop().set_result(reply)

    async def _serve(self, request, response):
        self.requests.append(request)
        if (reply := self.reply) is None:
            self._waiting.append(Future(executor=self._node.executor))
            reply = await self._waiting[-1]
        return type(response)(**reply)


class Action:
    """A goal runs until `end` is called, or it is cancelled."""

    def __init__(self, node, kind, name):
        self.goals, self.running, self.cancels = [], [], 0
        self.accepts = True
        self._node, self._kind = node, kind
        self.server = ActionServer(
            node,
            kind,
            name,
            self._execute,
            goal_callback=self._on_goal,
            cancel_callback=self._on_cancel,
            callback_group=ReentrantCallbackGroup(),
        )

    def end(self, how="succeed", **result):
        self.running.pop()[1].set_result((how, result))

    def _on_goal(self, goal):
        self.goals.append(goal)
        return GoalResponse.ACCEPT if self.accepts else GoalResponse.REJECT

    def _on_cancel(self, handle):
        self.cancels += 1
        for entry in [entry for entry in self.running if entry[0] is handle]:
            self.running.remove(entry)
            entry[1].set_result(("canceled", {}))
        return CancelResponse.ACCEPT

    async def _execute(self, handle):
        how, result = "canceled", {}
        if not handle.is_cancel_requested:
            self.running.append((handle, Future(executor=self._node.executor)))
            how, result = await self.running[-1][1]
        getattr(handle, how)()
        return self._kind.Result(**result)
